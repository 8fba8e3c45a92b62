gdbus_codegen = find_program('gdbus-codegen')
interfaces = files('io.github.fieldloom.Dtm1.xml')
codegen = [gdbus_codegen, '--c-namespace', 'Fl', '--interface-prefix', 'io.github.fieldloom.']
interfaces_h = custom_target(input: interfaces, output: 'fl-interfaces.h',
  command: [codegen, '--interface-info-header', '--output', '@OUTPUT@', '@INPUT@'])
interfaces_c = custom_target(input: interfaces, output: 'fl-interfaces.c',
  command: [codegen, '--interface-info-body', '--output', '@OUTPUT@', '@INPUT@'])

contract_lib = static_library('contract',
  'fl-error.c',
  'fl-item.c',
  'fl-model.c',
  'fl-prefix.c',
  'fl-report.c',
  'fl-values.c',
  interfaces_c,
  interfaces_h,
  dependencies: gio,
  pic: true,
)
contract_headers = declare_dependency(include_directories: '.', sources: interfaces_h,
  dependencies: gio)
contract = declare_dependency(dependencies: contract_headers, link_with: contract_lib)

install_data(interfaces, install_dir: get_option('datadir') / 'dbus-1/interfaces')
