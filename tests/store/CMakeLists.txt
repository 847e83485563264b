add_library(memory_shelf STATIC memory_shelf.c)
target_link_libraries(memory_shelf PUBLIC slgd_table slgd_wire)
target_include_directories(memory_shelf PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

add_library(store_engines STATIC engines.c ticking.c)
target_link_libraries(store_engines PUBLIC unit_support memory_shelf)

foreach(name corpus_test format_test random_resume_test resume_test stored_test versions_test)
    add_executable(${name} ${name}.c)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name} store_engines slgd_catalog)
    add_test(NAME store/${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(store/${name} PROPERTIES LABELS "unit;store" TIMEOUT 300)
endforeach()
