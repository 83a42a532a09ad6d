tarski_python_tests()
