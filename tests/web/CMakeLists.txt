tarski_python_tests()

# The browser tests need the page, and so are left out where it is.
if(TARSKI_WORKBENCH AND NPM AND NODE)
  file(GLOB scripts CONFIGURE_DEPENDS *.test.mjs)
  foreach(script ${scripts})
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME browser_${name} COMMAND ${NODE} ${script})
    set_tests_properties(browser_${name} PROPERTIES ENVIRONMENT TARSKI_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  endforeach()
endif()
