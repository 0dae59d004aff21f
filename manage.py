#!/usr/bin/env python
from ems_field.cli import main

if __name__ == "__main__":
    main()
