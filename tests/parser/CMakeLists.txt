tarski_test(parser_test tarski_translator)
tarski_python_tests()
