install_data('demo.plant', install_dir: get_option('datadir') / 'fieldloom')
