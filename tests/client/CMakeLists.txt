# The C client library, through the shared object that is installed.
add_executable(library_test library_test.c)
set_target_properties(library_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(library_test PRIVATE ${PROJECT_SOURCE_DIR}/client/library)
target_compile_definitions(library_test PRIVATE DAEMON="$<TARGET_FILE:slgd>")
target_link_libraries(library_test slg_shared PkgConfig::CHECK)
add_dependencies(library_test slgd)
add_test(NAME client/library_test COMMAND library_test)
set_tests_properties(client/library_test PROPERTIES LABELS unit TIMEOUT 300)
