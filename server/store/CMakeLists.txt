pkg_check_modules(STORE REQUIRED IMPORTED_TARGET sqlite3 jansson)
pkg_check_modules(STORE_LOOP REQUIRED IMPORTED_TARGET libuv)
pkg_check_modules(LIBPQ REQUIRED libpq)

add_library(slgd_store_fields STATIC fields.c)
target_link_libraries(slgd_store_fields PUBLIC slgd_wire)
target_include_directories(slgd_store_fields PUBLIC ${PROJECT_SOURCE_DIR}/server)

# The databases, without a loop or an engine: slg uses this too. libpq is loaded only when it is needed.
add_library(slgd_catalog STATIC administer.c backend.c catalog.c job_upkeep.c leases.c postgres.c
    postgres_text.c program_upkeep.c programs.c queue.c records.c removal.c sqlite.c sqlite_guard.c)
target_include_directories(slgd_catalog PRIVATE ${LIBPQ_INCLUDE_DIRS})
target_link_libraries(slgd_catalog PUBLIC slgd_store_fields PkgConfig::STORE ${CMAKE_DL_LIBS})

add_library(slgd_store STATIC claim_leases.c claims.c directory.c lane.c methods.c queue_lane.c service.c
    session.c shared_claim.c warnings.c)
# For term/hash_table.h, which is all inline.
target_include_directories(slgd_store PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(slgd_store PUBLIC slgd_catalog PkgConfig::STORE_LOOP)

add_library(slgd_store_worker STATIC worker_side.c)
target_link_libraries(slgd_store_worker PUBLIC slgd_store_fields slgd_table)
