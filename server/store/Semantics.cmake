# Writes a header that names the engine's semantics by a digest of its sources, library included. A version
# number would do as well, until the day that someone forgot to raise it.
file(GLOB_RECURSE sources RELATIVE ${FOLDER} ${FOLDER}/*.c ${FOLDER}/*.h ${FOLDER}/*.inc ${FOLDER}/*.pl)
list(SORT sources)
foreach(source ${sources})
    file(SHA256 ${FOLDER}/${source} digest)
    string(APPEND listing "${digest} ${source}\n")
endforeach()
string(SHA256 digest "${listing}")
file(WRITE ${OUTPUT} "#define ENGINE_SEMANTICS \"${digest}\"\n")
