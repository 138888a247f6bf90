"""`python -m ctcore` is the `ctower` command."""

from ctcore.cli import main

raise SystemExit(main())
