/* Runs one script with QuickJS, and gives it a print function. */
#include <stdio.h>
#include "quickjs.h"

static JSValue print(JSContext *ctx, JSValueConst self, int argc, JSValueConst *argv) {
	for (int i = 0; i < argc; i++) {
		const char *text = JS_ToCString(ctx, argv[i]);
		printf("%s%s", i ? " " : "", text ? text : "?");
		JS_FreeCString(ctx, text);
	}
	putchar('\n');
	return JS_UNDEFINED;
}

int main(int argc, char **argv) {
	static char script[1 << 20];
	FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
	if (!file) {
		fprintf(stderr, "usage: %s SCRIPT\n", argv[0]);
		return 2;
	}
	size_t length = fread(script, 1, sizeof script - 1, file);
	JSRuntime *runtime = JS_NewRuntime();
	JSContext *ctx = JS_NewContext(runtime);
	JS_SetPropertyStr(ctx, JS_GetGlobalObject(ctx), "print", JS_NewCFunction(ctx, print, "print", 1));
	if (!JS_IsException(JS_Eval(ctx, script, length, argv[1], JS_EVAL_TYPE_GLOBAL)))
		return 0;
	JSValue error = JS_GetException(ctx);
	print(ctx, JS_UNDEFINED, 1, &error);
	return 1;
}
