executable('fieldloom-worker', 'main.c',
  dependencies: [sdk, dependency('gmodule-no-export-2.0')],
  install: true,
  install_dir: 'libexec',
  install_rpath: '$ORIGIN/../lib',
)
