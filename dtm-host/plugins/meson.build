subdir('hart-common')

dtms = {
  'hart-generic': [
    'fl-generic.c',
    'fl-generic-device.c',
    'fl-generic-edit.c',
    'fl-generic-functions.c',
    'fl-generic-items.c',
    'fl-generic-read.c',
    'fl-generic-write.c',
  ],
  'hart-ip': ['fl-ip.c', 'fl-ip-session.c'],
  'hart-serial': ['fl-serial.c', 'fl-serial-link.c', 'fl-serial-tty.c'],
}

dtm_dir = get_option('libdir') / 'fieldloom/dtms'
foreach type, names : dtms
  sources = []
  foreach name : names
    sources += type / name
  endforeach
  shared_module(type, sources,
    name_prefix: '',
    dependencies: [sdk, hart_common],
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: dtm_dir,
  )
  i18n.merge_file(
    input: type / type + '.dtm.in',
    output: type + '.dtm',
    type: 'desktop',
    po_dir: meson.project_source_root() / 'po',
    install: true,
    install_dir: dtm_dir,
  )
endforeach

serial_link = declare_dependency(
  include_directories: 'hart-serial',
  sources: files('hart-serial/fl-serial-link.c'),
  dependencies: hart_common,
)
