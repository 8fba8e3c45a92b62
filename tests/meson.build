# tests/test_units.py runs these, so that one command reports everything.
executable('test-codec', 'unit/test-codec.c', dependencies: hart)
executable('test-input', 'unit/test-input.c', dependencies: [hex_log, contract])
executable('test-link', 'unit/test-link.c', dependencies: [serial_link, contract])

shared_module('unruly', 'unit/unruly-dtm.c', name_prefix: '', dependencies: sdk)

executable('bench-worker', 'unit/bench-worker.c', dependencies: frame)
executable('bench-empty', 'unit/bench-empty.c', dependencies: gio)
