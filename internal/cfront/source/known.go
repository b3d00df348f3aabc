package source

import (
	"slices"
	"strings"
)

// The attributes that levcc obeys, those that it may ignore, and those that change what a
// program does in a way that it cannot follow.
const (
	ObeyedAttributes = ` aligned packed mode vector_size may_alias transparent_union cleanup weak weakref alias visibility
		cold noinline noipa always_inline gnu_inline malloc pure const constructor destructor scalar_storage_order `
	HarmlessAttributes = ` access alloc_align alloc_size artificial assume assume_aligned availability cdecl cf_consumed
		cf_returns_retained cf_returns_not_retained common counted_by deprecated designated_init diagnose_if dllexport dllimport enum_extensibility
		error externally_visible fallthrough fastcall fd_arg fd_arg_read fd_arg_write flag_enum flatten force_align_arg_pointer format
		format_arg gcc_struct hot leaf maybe_unused ms_abi no_address_safety_analysis no_icf no_instrument_function
		no_profile_instrument_function no_reorder no_sanitize no_sanitize_address no_sanitize_coverage no_sanitize_memory
		no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector noclone nocommon nodebug
		nodiscard noescape nonnull nonstring noplt noreturn _Noreturn not_tail_called nothrow null_terminated_string_arg optimize optnone
		patchable_function_entry regparm reproducible retain returns_nonnull returns_twice section selectany sentinel simd
		stack_protect stdcall swift_name symver sysv_abi target target_clones thiscall tls_model unavailable uninitialized unsequenced unused used
		warn_if_not_aligned warn_unused_result warning weak_import zero_call_used_regs `
	RefusedAttributes = ` ifunc naked interrupt ms_struct copy `
)

// unadmittedAttributes lead a library to code for special instructions, or are clang's alone.
const unadmittedAttributes = `vector_size simd target target_clones availability cf_consumed cf_returns_retained cf_returns_not_retained
	diagnose_if enum_extensibility flag_enum nodebug noescape not_tail_called optnone swift_name weak_import dllexport dllimport selectany`

// attributeTests returns the macros behind __has_attribute. In an #if, the name of any other attribute is 0.
func attributeTests() string {
	var text strings.Builder
	text.WriteString("#define __has_attribute(name) __has_attribute_##name\n#define __has_c_attribute(name) 0\n")
	unadmitted := strings.Fields(unadmittedAttributes)
	for name := range strings.FieldsSeq(ObeyedAttributes + HarmlessAttributes) {
		if !slices.Contains(unadmitted, name) {
			text.WriteString("#define __has_attribute_" + name + " 1\n#define __has_attribute___" + name + "__ 1\n")
		}
	}
	return text.String()
}

// ownBuiltins lists, without their prefix, those that levcc translates itself.
const ownBuiltins = `alloca assume_aligned bswap16 bswap32 bswap64 choose_expr clrsb clrsbl clrsbll clz clzl clzll complex constant_p ctz ctzl ctzll
	dynamic_object_size expect expect_with_probability ffs ffsl ffsll frame_address object_size offsetof parity parityl parityll
	popcount popcountl popcountll prefetch trap types_compatible_p unreachable va_arg va_copy va_end va_start
	add_overflow sub_overflow mul_overflow add_overflow_p sub_overflow_p mul_overflow_p
	sadd_overflow saddl_overflow saddll_overflow uadd_overflow uaddl_overflow uaddll_overflow
	ssub_overflow ssubl_overflow ssubll_overflow usub_overflow usubl_overflow usubll_overflow
	smul_overflow smull_overflow smulll_overflow umul_overflow umull_overflow umulll_overflow
	fpclassify isfinite isinf isinf_sign isnan isnormal signbit isgreater isgreaterequal isless islessequal islessgreater isunordered`

// hasBuiltin adds levcc's own to those that a test knows.
func hasBuiltin(known func(name string) bool) func(name string) bool {
	return func(name string) bool {
		operation, isBuiltin := strings.CutPrefix(name, "__builtin_")
		return isBuiltin && slices.Contains(strings.Fields(ownBuiltins), operation) || known(name)
	}
}
