i18n.gettext('fieldloom', preset: 'glib')
