find_package(pybind11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(_native NO_EXTRAS ${sources})
target_link_libraries(_native PRIVATE gnuradio-dsc)
target_include_directories(_native PRIVATE ${PROJECT_SOURCE_DIR}/lib)

# The build tree links to the sources, so that PYTHONPATH=<build>/test_modules runs them as edited.
set(package ${PROJECT_BINARY_DIR}/test_modules/gnuradio/dsc)
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py)
foreach(entry ${modules} cli _workbench)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${package}/${entry} SYMBOLIC)
endforeach()

install(TARGETS _native DESTINATION ${GR_PYTHON_DIR}/gnuradio/dsc)
install(DIRECTORY ./ DESTINATION ${GR_PYTHON_DIR}/gnuradio/dsc FILES_MATCHING PATTERN *.py
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
