add_executable(run_program run_program.c)
target_link_libraries(run_program slgd_engine)

file(GLOB_RECURSE programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.pl)
foreach(program ${programs})
    add_test(NAME programs/${program} COMMAND run_program ${CMAKE_CURRENT_SOURCE_DIR}/${program}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(programs/${program} PROPERTIES LABELS programs TIMEOUT 300)
endforeach()
