from acutance.cli import main

main()
