package tree

import (
	"math/big"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/ir"
)

// Unit is a checked translation unit.
type Unit struct {
	*source.File
	Target       *ctypes.Target
	Declarations []*Declaration
	// Linked holds the functions and variables that have linkage, by their names in the source.
	Linked      map[string]*Symbol
	Enumerators map[string]source.Enumerator
	// Uses has an entry for each of File.Uses.
	Uses []Constant
}

// Constant is what a macro comes to. Value is nil unless that is a constant expression.
type Constant struct {
	Type  *ctypes.Type
	Value *Value
}

// Declaration is a declaration or a function definition at file scope.
type Declaration struct {
	Span source.Span
	// Tagged lists the structs, unions and enums of the file scope that it defines or declares alone, the inner ones first.
	Tagged   []*ctypes.Type
	Typedefs []*ctypes.Typedef
	Symbols  []*Symbol
}

// Linkage says which declarations of a name mean the same thing.
type Linkage uint8

// The linkages.
const (
	NoLinkage Linkage = iota
	Internal
	External
)

// Symbol is a function or an object.
type Symbol struct {
	// Name is empty for a compound literal, and for a variable that the source does not have.
	Name string
	// LinkName is the name that other units know it by, which an asm label may choose.
	LinkName string
	Type     *ctypes.Type
	// Token is its name, in its definition if it has one.
	Token   int
	Linkage Linkage
	// Definition is the declaration at file scope that defines it.
	Definition *Declaration
	// Align is the alignment that its declarations ask for.
	Align int64
	// Alias is the name that the attribute alias gives, and Visibility is that attribute's word.
	Alias, Visibility string
	// Cleanup is the call that ends the scope of a variable.
	Cleanup *Expr

	// Init is the initializer, and Data its value if the object is static.
	Init *Initializer
	Data *Data
	Body *Function

	// IsStatic marks an object of static storage.
	IsStatic, IsThreadLocal bool
	// IsAddressed is set if an expression takes its address.
	IsAddressed bool
	// These are attributes. Allocates is malloc.
	Weak, NoInline, Allocates, Cold   bool
	IsInline, AlwaysInline, GNUInline bool
	Purity                            ir.Purity
	// Hooks says when a constructor or destructor runs, or the functions that a variable points to.
	Hooks []Hook

	// IsImplicit marks a function that a call has declared.
	IsRegister, IsImplicit bool
	// NotJustInline is set by a declaration that makes an inline definition an external one.
	NotJustInline bool
}

// IsFunction reports whether s is a function.
func (s *Symbol) IsFunction() bool { return s.Type.Kind == ctypes.Function }

// IsInlineOnly reports whether s has an inline definition that provides no external one.
func (s *Symbol) IsInlineOnly() bool { return s.Linkage == External && s.IsInline && !s.NotJustInline }

// Function is the definition of one.
type Function struct {
	// Type has the parameters' names and declared types, also for a definition in the old style.
	Type   *ctypes.Type
	Params []*Symbol
	// TakesPromoted is set if callers pass a parameter as a wider type than it has.
	TakesPromoted bool
	Body          *Stmt
	// Braces is the body's tokens, with its braces.
	Braces   source.Span
	HasGotos bool
	// Opened lists the places at which it defines a record, or names or initializes a member.
	Opened []RecordUse
	// Unsupported, if set, is why Body is missing or incomplete.
	Unsupported *Unsupported
}

// RecordUse is a record at a token.
type RecordUse struct {
	Record *ctypes.Record
	Token  int
}

// Feature is a kind of valid C that levcc cannot translate.
type Feature uint8

// The features that ccgo has flags to ignore, and all others.
const (
	OtherFeature Feature = iota
	Assembly
	Vectors
	WideAtomics
)

// Unsupported is an error about valid C. It does not matter in a function that is never needed.
type Unsupported struct {
	Err     error
	Feature Feature
	What    string
}

func (u *Unsupported) Error() string { return u.Err.Error() }

// StmtKind is what a statement does.
type StmtKind uint8

// The statements.
const (
	Evaluate     StmtKind = iota // X
	Declare                      // Symbol; X is the size of a variable array
	Sequence                     // List
	Scope                        // List, whose variables then end
	If                           // if (X) Body else Else
	Switch                       // switch (X) Body, which has Cases
	While                        // for (; X; Step) Body; each part may be nil
	Do                           // do Body while (X)
	Labeled                      // Label: Body
	Goto                         // goto Label
	ComputedGoto                 // goto *X
	Break
	Continue
	Return // X, which may be nil or void
)

// Stmt is a statement.
type Stmt struct {
	Kind       StmtKind
	Token      int
	X, Step    *Expr
	Body, Else *Stmt
	List       []*Stmt
	Symbol     *Symbol
	Label      *Label
	Cases      []*Label
	// Destinations is nil for a computed goto that has none.
	Destinations *Destinations
}

// Destinations is the labels that some computed gotos may reach.
type Destinations struct{ Labels []*Label }

// Label is a named label, a case or a default.
type Label struct {
	Name string
	// Address is the number that &&label yields, or 0.
	Address int64
	// Low and High bound a case. They are nil for a default.
	Low, High *big.Int
	// Token is its first mention.
	Token int
}
