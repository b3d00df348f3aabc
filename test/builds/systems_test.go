package builds

import (
	"maps"
	"os/exec"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

// project has a shared library and a program, whose status is 41 if the probes find strdup and not glibc's own function.
func project(t *testing.T, tool string, buildFiles map[string]string) *place.Place {
	if _, err := exec.LookPath(tool); err != nil {
		t.Skip("install Debian's " + tool)
	}
	files := map[string]string{
		"half.c": "int half(int x) { return x / 2; }",
		"main.c": `int half(int);
			int main(void) {
				int status = half(80);
			#ifdef HAVE_STRDUP
				status += 1;
			#endif
			#ifdef HAVE_GNU_GET_LIBC_VERSION
				status += 2;
			#endif
				return status;
			}`,
	}
	maps.Copy(files, buildFiles)
	return place.New(t, files).InModule()
}

func TestCMake(t *testing.T) {
	p := project(t, "cmake", map[string]string{"CMakeLists.txt": `cmake_minimum_required(VERSION 3.13)
		project(half C)
		include(CheckFunctionExists)
		foreach(name strdup gnu_get_libc_version)
			string(TOUPPER HAVE_${name} macro)
			check_function_exists(${name} ${macro})
			if(${macro})
				add_compile_definitions(${macro})
			endif()
		endforeach()
		add_library(half SHARED half.c)
		set_target_properties(half PROPERTIES VERSION 1.2.3 SOVERSION 1)
		add_executable(main main.c)
		target_link_libraries(main half)`})
	p.Do("levcc -exec cmake -B out")
	p.Do("levcc -exec cmake --build out -j2")
	wantStatus(p, "out/main", 41)
}

func TestMeson(t *testing.T) {
	p := project(t, "meson", map[string]string{"meson.build": `project('half', 'c')
foreach name : ['strdup', 'gnu_get_libc_version']
	if meson.get_compiler('c').has_function(name)
		add_project_arguments('-DHAVE_' + name.to_upper(), language: 'c')
	endif
endforeach
executable('main', 'main.c', link_with: shared_library('half', 'half.c', version: '1.2.3'))
`})
	p.Do("levcc -exec meson setup out")
	p.Do("levcc -exec ninja -C out")
	wantStatus(p, "out/main", 41)
}

func TestAutotools(t *testing.T) {
	if testing.Short() {
		t.Skip("configure runs some thirty probes")
	}
	p := project(t, "libtoolize", map[string]string{
		"configure.ac": "AC_INIT([half], [1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nLT_INIT\nAC_CHECK_FUNCS([strdup gnu_get_libc_version])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n",
		"Makefile.am":  "lib_LTLIBRARIES = libhalf.la\nlibhalf_la_SOURCES = half.c\nbin_PROGRAMS = main\nmain_LDADD = libhalf.la\n",
	})
	p.Do("autoreconf -i")
	p.Do("levcc -exec ./configure")
	p.Do("levcc -exec make -j2")
	p.Env = []string{"LD_LIBRARY_PATH=.libs"}
	wantStatus(p, ".libs/main", 41)
}
