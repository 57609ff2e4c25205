from jpvenue.cli import main

main()
