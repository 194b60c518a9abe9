from benchmarks.accuracy.runs import main

main()
