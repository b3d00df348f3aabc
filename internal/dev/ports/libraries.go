package main

func libraries() []library {
	return []library{
		{
			name: "lz4", system: plainMake(),
			goals: []string{"default", "-C tests all decompress-partial-usingDict"},
			// The fuzzers get a seed and a count in place of a time, so that both sides do the same work.
			scripts: makeGoals("make -C tests FUZZER_TIME='-s1 -i300'",
				"test-lz4-basic", "test-lz4-multiple", "test-lz4-multiple-legacy", "test-lz4-frame-concatenation",
				"test-lz4-testmode", "test-lz4-contentSize", "test-lz4-dict", "test-lz4-opt-parser", "test-lz4-sparse",
				"test-lz4-skippable", "test-lz4c", "test-frametest", "test-fuzzer", "test-fullbench", "listTest",
				"test-decompress-partial"),
			note: "without the test on files of several GB",
			cross: map[string]string{
				"linux": "",
				// The archive's rule compiles several files in one call, of which zig makes one object.
				"darwin":  "TARGET_OS=Darwin BUILD_STATIC=no",
				"windows": "TARGET_OS=MINGW64 WINDRES=" + windres,
			},
			// Its command calls functions that libc lacks on those systems, such as getchar.
			otherGoals: []string{"-C lib"},
			otherSteps: []string{"cc -o simple_buffer.exe -Ilib examples/simple_buffer.c -Llib -llz4"},
		},
		{
			name: "cjson", system: cmake(),
			// Its flags make an error of long long, which its tests need on Windows.
			cross: map[string]string{"linux": "", "darwin": "", "windows": "-DENABLE_CUSTOM_COMPILER_FLAGS=OFF"},
		},
		{
			name: "cmark", system: cmake(),
			// The remaining goal, api_test, has a file of C++.
			goals: []string{"-C src"},
			steps: []string{"cc -o api_test.exe -DCMARK_STATIC_DEFINE -Isrc -I_build/src -Iapi_test " +
				"api_test/main.c api_test/harness.c driver/cplusplus.c _build/src/libcmark.a"},
			scripts: []script{
				{name: "api", text: "./api_test.exe"},
				{name: "entity", text: "python3 test/entity_tests.py --program _build/src/cmark"},
				{name: "pathological", text: "python3 test/pathological_tests.py --program _build/src/cmark"},
				{name: "roundtrip", text: "python3 test/roundtrip_tests.py --spec test/spec.txt --program _build/src/cmark"},
			},
			omit: []string{
				"api_test", "html_normalization",
				"spectest_library", "pathological_tests_library", "roundtriptest_library", "entity_library",
			},
			note:  "api_test without its C++ file; the tests that load the library into Python run the program instead",
			cross: map[string]string{"linux": "", "darwin": "", "windows": ""},
		},
		{name: "libonig", system: autotools()},
		{
			name: "libwebp", system: autotools(),
			// These are off by default too, unless the machine happens to have their headers.
			options: "--disable-png --disable-jpeg --disable-tiff --disable-gif --disable-gl --disable-sdl",
			scripts: []script{
				{name: "decode", text: "examples/dwebp -quiet examples/test.webp -ppm -o - | cksum", compare: true},
				{name: "scale", text: "examples/dwebp -quiet examples/test.webp -flip -resize 300 77 -pam -o - | cksum", compare: true},
				{name: "info", text: "examples/webpinfo -diag -bitstream_info examples/test.webp", compare: true},
				webpRoundTrip("lossy", "-q 80 -m 6"),
				webpRoundTrip("lossless", "-lossless"),
				webpRoundTrip("near-lossless", "-near_lossless 40"),
				webpRoundTrip("sharp-yuv", "-sharp_yuv"),
				webpRoundTrip("threads", "-mt"),
				{name: "animation", compare: true, text: "examples/img2webp examples/test_ref.ppm -lossy examples/test.webp -o two.webp; " +
					"examples/webpmux -info two.webp; cksum two.webp"},
			},
			note: "ships no tests: its example programs, compared with gcc's",
		},
		{
			name: "lmdb", system: plainMake(), dir: "libraries/liblmdb",
			scripts: []script{
				{name: "test", text: "make test"},
				{name: "mtest2", text: emptyDatabase + "./mtest2"},
				{name: "mtest3", text: emptyDatabase + "./mtest3"},
				{name: "mtest4", text: emptyDatabase + "./mtest4"},
				{name: "mtest5", text: emptyDatabase + "./mtest5"},
				{name: "tools", compare: true, text: emptyDatabase + "seq 20000 | ./mdb_load -T testdb; mkdir testdb/copy; " +
					"./mdb_copy -c testdb testdb/copy; ./mdb_stat testdb/copy; ./mdb_dump testdb/copy | cksum"},
			},
			note: "one test is ours: its tools, compared with gcc's",
		},
		{
			name: "tree-sitter", system: plainMake(),
			steps: []string{"cc -o lists -Ilib/include driver/lists.c driver/grammar.c libtree-sitter.a"},
			scripts: []script{
				{name: "parse", text: "./lists parse", compare: true},
				{name: "recover", text: "./lists recover", compare: true},
				{name: "edit", text: "./lists edit", compare: true},
				{name: "query", text: "./lists query", compare: true},
			},
			note: "its tests need Rust and grammars: our driver, compared with gcc's",
			// For Windows, libc lacks the classes of wide characters. zig's linker cannot read the host's archive for macOS.
			cross: map[string]string{"linux": "libtree-sitter.a"},
		},
		{name: "libyaml", system: autotools()},
		{name: "serd", system: meson()},
		{name: "fribidi", system: meson(), options: "-Ddocs=false"},
	}
}

const emptyDatabase = "rm -rf testdb; mkdir testdb; "

// makeGoals returns a test for each goal of a make command.
func makeGoals(command string, goals ...string) []script {
	var scripts []script
	for _, goal := range goals {
		scripts = append(scripts, script{name: goal, text: command + " " + goal})
	}
	return scripts
}

func webpRoundTrip(name, flags string) script {
	return script{name: name, compare: true, text: "examples/cwebp -quiet " + flags + " examples/test_ref.ppm -o out.webp; " +
		"cksum out.webp; examples/dwebp -quiet out.webp -ppm -o - | cksum"}
}
