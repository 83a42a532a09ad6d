find_package(rapidcheck REQUIRED)
tarski_test(kernels_test tarski_algebra rapidcheck)
