from ems_field.cli import main

main()
