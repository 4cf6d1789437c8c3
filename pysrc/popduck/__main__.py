from popduck.cli import main

main()
