tarski_test(paths_test tarski_algebra)
tarski_python_tests()
