subdir('cli')
subdir('simulator')
subdir('desktop')
