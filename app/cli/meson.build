hex_log = declare_dependency(include_directories: '.', sources: files('fl-hex-log.c'),
  dependencies: contract)

executable('fieldloom-cli',
  'fl-capture.c',
  'fl-cli-access.c',
  'fl-cli-audit.c',
  'fl-cli-decode.c',
  'fl-cli-device.c',
  'fl-cli-output.c',
  'fl-cli-planning.c',
  'fl-cli-prompt.c',
  'fl-cli-topology.c',
  'fl-cli-values.c',
  'main.c',
  dependencies: [frame, hart, hex_log, json_glib, dependency('libpcap')],
  install: true,
)
