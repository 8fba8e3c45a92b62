executable('fieldloom', 'fl-demo.c', 'main.c', dependencies: [ui, json_glib], install: true)
