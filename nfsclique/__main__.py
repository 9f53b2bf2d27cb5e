from nfsclique.cli.main import main

main()
