from zhgen.cli import main

main()
