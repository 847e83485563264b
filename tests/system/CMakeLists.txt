# Each NAME_test.py drives the built programs from outside, as a user would: see support.py.
find_program(PYTHON python3)
if(NOT PYTHON)
    message(STATUS "No python3: the system tests will fail until it is installed")
    set(PYTHON python3)
endif()

set(environment SLGD_BUILD=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)
if(SLGD_SANITIZE)
    list(APPEND environment SLGD_SANITIZED=1)
endif()

file(GLOB tests CONFIGURE_DEPENDS *_test.py)
foreach(source ${tests})
    get_filename_component(name ${source} NAME_WE)
    add_test(NAME system/${name} COMMAND ${PYTHON} -m unittest ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(system/${name} PROPERTIES LABELS system TIMEOUT 300 ENVIRONMENT "${environment}")
endforeach()
