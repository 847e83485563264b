add_executable(run_program run_program.c)
target_link_libraries(run_program slgd_engine)

file(GLOB_RECURSE programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.pl)
foreach(program ${programs})
    add_test(NAME programs/${program} COMMAND run_program ${CMAKE_CURRENT_SOURCE_DIR}/${program}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(programs/${program} PROPERTIES LABELS programs TIMEOUT 300)
endforeach()

# An example that states expectations is a test too.
file(GLOB_RECURSE examples CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/examples/*.pl)
foreach(example ${examples})
    file(STRINGS ${PROJECT_SOURCE_DIR}/${example} expectations REGEX "^%= ")
    if(expectations)
        add_test(NAME ${example} COMMAND run_program ${example} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
        set_tests_properties(${example} PROPERTIES LABELS programs TIMEOUT 300)
    endif()
endforeach()
