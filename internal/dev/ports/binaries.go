package main

import (
	"debug/buildinfo"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// binaries is the linked native code in a tree, as paths from its root.
type binaries struct{ programs, sharedLibraries []string }

type fileKind int

const (
	otherFile fileKind = iota
	program
	sharedLibrary
)

// nativeBinaries lists what a build has linked, except for its probes of the compiler.
func nativeBinaries(root string) (binaries, error) {
	var found binaries
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && (entry.Name() == "CMakeFiles" || entry.Name() == "meson-private") {
			return fs.SkipDir
		}
		if !entry.Type().IsRegular() {
			return nil
		}
		kind, err := nativeKind(filepath.Join(root, path))
		switch kind {
		case program:
			found.programs = append(found.programs, path)
		case sharedLibrary:
			found.sharedLibraries = append(found.sharedLibraries, path)
		}
		return err
	})
	return found, err
}

// nativeKind is otherFile for a Go program.
func nativeKind(path string) (fileKind, error) {
	file, err := os.Open(path)
	if err != nil {
		return otherFile, err
	}
	defer func() { _ = file.Close() }()
	if _, err := buildinfo.Read(file); err == nil {
		return otherFile, nil
	}
	return kindOf(file), nil
}

func kindOf(file io.ReaderAt) fileKind {
	if f, err := elf.NewFile(file); err == nil {
		hasLoader := slices.ContainsFunc(f.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP })
		return linkedKind(f.Type == elf.ET_EXEC || hasLoader, f.Type == elf.ET_DYN)
	}
	if f, err := macho.NewFile(file); err == nil {
		return linkedKind(f.Type == macho.TypeExec, f.Type == macho.TypeDylib)
	}
	if f, err := pe.NewFile(file); err == nil && f.OptionalHeader != nil {
		isDLL := f.Characteristics&pe.IMAGE_FILE_DLL != 0
		return linkedKind(!isDLL, isDLL)
	}
	return otherFile
}

func linkedKind(runs, loads bool) fileKind {
	switch {
	case runs:
		return program
	case loads:
		return sharedLibrary
	}
	return otherFile
}
