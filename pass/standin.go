package pass

import (
	"cmp"
	"os"
	"slices"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/ccline"
	"github.com/levcc/levcc/internal/host/driver"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/host/stub"
)

// standIn does the part of cc or ar under -exec. Where ccgo reads the line rightly it
// goes first, and levcc then adds payloads to its objects or links its program again.
func (t *Task) standIn() error {
	tool, args := driver.ToolCalled(t.args[0]), t.args[1:]
	runStock := func() error { return t.newDriver().Run(t.stderr, args, t.fs) }
	if options, _, err := parseOptions(driver.Inherited()); err != nil || options.mode() == stock {
		return runStock()
	}
	if !tool.IsCompiler() {
		return tool.ArchiveTwins(runStock(), args, t.stdout, t.stderr)
	}
	line, err := ccline.Reader{FS: t.fs, Compiler: tool.Path}.Read(args)
	if err != nil {
		return err
	}
	if line.Misread {
		// As for ccgo, the build goes on if only the real compiler fails.
		err := tool.Run(args, t.stdout, t.stderr)
		if counterpart := driver.Counterpart(line); counterpart != nil {
			return t.asCompiler(counterpart, (*build).compile)
		}
		return err
	}
	stockErr, counterpart := runStock(), driver.Counterpart(line)
	if counterpart == nil {
		return stockErr
	}
	err = t.asCompiler(counterpart, func(b *build) error {
		switch {
		case b.command.Has("-c") && stockErr == nil:
			return b.attachPayloads()
		case b.command.Has("-c"):
			return b.compileObjects()
		case stockErr != nil && !stub.Explains(stockErr) || !b.command.Has("-o"):
			return stockErr
		}
		return b.link()
	})
	if err != nil && stockErr == nil {
		// The build has what stock ccgo would have given it.
		_, _ = t.stderr.Write([]byte("levcc: warning: left unoptimized: " + err.Error() + "\n"))
		return nil
	}
	return err
}

// asCompiler does work for the counterpart of a compiler's line.
func (t *Task) asCompiler(counterpart []string, work func(*build) error) error {
	if err := driver.UseRealTools(t.args[0]); err != nil {
		return err
	}
	inner := *t
	inner.args = slices.Concat(t.args[:1], driver.Inherited(), counterpart)
	inner.standsIn = true
	return inner.run(work)
}

func (b *build) attachPayloads() error {
	for _, file := range b.command.CFiles() {
		payload, err := b.payloadOf(&inputs.Unit{File: file, Flags: b.command.CompileFlags(), FS: b.sources})
		if err != nil || payload == nil {
			return err
		}
		name := cmp.Or(b.command.Last("-o"), driver.ObjectName(file))
		data, err := os.ReadFile(name)
		if err == nil {
			data, err = object.Attach(data, *payload)
		}
		if err == nil {
			err = atomicfile.Write(name, data, 0o644)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
