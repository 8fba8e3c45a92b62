project('fieldloom', 'c',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'werror=true', 'libdir=lib'],
)

app_id = 'io.github.fieldloom.Fieldloom'
gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DFL_APP_ID="@0@"'.format(app_id),
  '-DFL_VERSION="@0@"'.format(meson.project_version()),
  '-DGETTEXT_PACKAGE="fieldloom"',
  '-DG_LOG_DOMAIN="fieldloom"',
  # Callbacks take what their signal passes, and tables name only the fields they need.
  '-Wno-unused-parameter',
  '-Wno-missing-field-initializers',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wformat=2',
  language: 'c',
)

glib = [dependency('glib-2.0', version: '>= 2.74'), cc.find_library('m')]
gio = [glib, dependency('gio-unix-2.0')]
json_glib = dependency('json-glib-1.0')

# A folder's headers are visible only through its dependency, which keeps includes one-way.
subdir('dtm-host')
subdir('frame')
subdir('ui')
subdir('app')
subdir('data')
subdir('po')
subdir('tests')
