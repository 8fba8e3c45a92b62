subdir('hart-common')

# All of hart-generic but its entry point, because a gateway is a device too.
hart_device = declare_dependency(
  include_directories: 'hart-generic',
  dependencies: hart_common,
  link_with: static_library('hart-device',
    'hart-generic/fl-generic-device.c',
    'hart-generic/fl-generic-edit.c',
    'hart-generic/fl-generic-functions.c',
    'hart-generic/fl-generic-items.c',
    'hart-generic/fl-generic-read.c',
    'hart-generic/fl-generic-write.c',
    dependencies: [sdk, hart_common],
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ),
)

dtms = {
  'hart-gateway': ['fl-gateway.c', 'fl-gateway-list.c', 'fl-gateway-send.c'],
  'hart-generic': ['fl-generic.c'],
  'hart-ip': ['fl-ip.c', 'fl-ip-session.c', 'fl-ip-tls.c'],
  'hart-serial': ['fl-serial.c', 'fl-serial-link.c', 'fl-serial-tty.c'],
}

needs = {
  'hart-gateway': hart_device,
  'hart-generic': hart_device,
  'hart-ip': dependency('gnutls'),
}

dtm_dir = get_option('libdir') / 'fieldloom/dtms'
foreach type, names : dtms
  sources = []
  foreach name : names
    sources += type / name
  endforeach
  shared_module(type, sources,
    name_prefix: '',
    dependencies: [sdk, hart_common, needs.get(type, [])],
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: dtm_dir,
  )
  i18n.merge_file(
    # xgettext goes by the extension.
    input: type / type + '.dtm.desktop.in',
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
