pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmp)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(XXHASH REQUIRED libxxhash)
pkg_check_modules(CRYPTO REQUIRED IMPORTED_TARGET libcrypto)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)

slgd_layer(slgd_term term PkgConfig::GMP PkgConfig::UTF8PROC m)
target_include_directories(slgd_term PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} PRIVATE ${XXHASH_INCLUDE_DIRS})
slgd_layer(slgd_syntax syntax slgd_term)
slgd_layer(slgd_arithmetic arithmetic slgd_term)
slgd_layer(slgd_compile compile slgd_arithmetic)
slgd_layer(slgd_vm vm slgd_compile slgd_syntax)
slgd_layer(slgd_builtin builtin slgd_vm)
slgd_layer(slgd_load load slgd_builtin)
slgd_layer(slgd_chr chr slgd_builtin)
slgd_layer(slgd_domain domain slgd_vm)
slgd_layer(slgd_table table slgd_chr slgd_domain PkgConfig::CRYPTO PkgConfig::ZSTD)
slgd_layer(slgd_debug debug slgd_table slgd_load)
slgd_layer(slgd_engine library slgd_debug)

# GCC would otherwise merge the jumps that end the instructions, and each is best predicted by itself.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
    set_source_files_properties(vm/run.c PROPERTIES COMPILE_OPTIONS "-fno-gcse;-fno-crossjumping;-fno-tree-vectorize")
endif()

slgd_embed(slgd_engine library library library/startup.h)
# These move pairs of words that were just stored one by one, and loading such a pair as a vector stalls.
target_compile_options(slgd_table PRIVATE -fno-tree-vectorize)
set_source_files_properties(term/intern_plan.c PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
