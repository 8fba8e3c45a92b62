hart_common = declare_dependency(
  include_directories: '.',
  dependencies: [sdk.partial_dependency(includes: true, sources: true), hart, gio],
  link_with: static_library('hart-common',
    'fl-hart-channel.c',
    'fl-hart-identity.c',
    'fl-hart-scan.c',
    dependencies: [sdk, hart],
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ),
)
