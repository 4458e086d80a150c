from cyclescope_tui.cli import main

main()
