pkg_check_modules(SSL REQUIRED IMPORTED_TARGET libssl libcrypto)

# What any program needs to speak to a daemon. It knows nothing of the engine.
slgd_layer(slgd_wire wire PkgConfig::SSL)
target_include_directories(slgd_wire PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
