pkg_check_modules(SSL REQUIRED IMPORTED_TARGET libssl libcrypto)

# What any program needs to speak to a daemon. It knows nothing of the engine.
slgd_layer(slgd_wire wire PkgConfig::SSL)
target_include_directories(slgd_wire PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

slgd_layer(slgd_json_terms terms slgd_wire slgd_syntax)

# openrpc.json as a string on one line, since a newline would end a message.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS openrpc.json)
file(READ openrpc.json document)
string(REGEX REPLACE "\n *" "" document "${document}")
string(REPLACE "\\" "\\\\" document "${document}")
string(REPLACE "\"" "\\\"" document "${document}")
file(CONFIGURE OUTPUT openrpc.c @ONLY
     CONTENT "#include \"wire/protocol.h\"\n\nconst char openrpc_document[] = \"@document@\";\n")
target_sources(slgd_wire PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/openrpc.c)
