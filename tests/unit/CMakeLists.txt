# Each NAME_test.c is a program of its own, linked with the engine and with support.c.
add_library(unit_support STATIC support.c)
target_link_libraries(unit_support PUBLIC slgd_engine PkgConfig::CHECK)
target_include_directories(unit_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

file(GLOB tests CONFIGURE_DEPENDS *_test.c)
foreach(source ${tests})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name} unit_support)
    add_test(NAME unit/${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(unit/${name} PROPERTIES LABELS unit TIMEOUT 300)
endforeach()
