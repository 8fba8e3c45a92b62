sdk = declare_dependency(
  include_directories: '.',
  dependencies: contract_headers,
  link_with: shared_library('fieldloom-sdk',
    'fl-activity.c',
    'fl-instance.c',
    'fl-service.c',
    dependencies: contract_headers,
    link_whole: contract_lib,
    soversion: 0,
    install: true,
  ),
)
