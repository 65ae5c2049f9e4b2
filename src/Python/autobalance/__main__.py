"""``python -m autobalance`` runs the program."""

from _autobalance_program import main

raise SystemExit(main())
