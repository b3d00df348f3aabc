// serd's reader and writer are joined by pointers to functions.
#include <serd/serd.h>
#include <string.h>

static size_t append(const void *bytes, size_t length, void *end) {
	memcpy(*(char **)end, bytes, length);
	*(char **)end += length;
	return length;
}

size_t turtle_to_triples(const uint8_t *turtle, char *triples) {
	char *end = triples;
	SerdEnv *env = serd_env_new(NULL);
	SerdWriter *writer = serd_writer_new(SERD_NTRIPLES, SERD_STYLE_ASCII, env, NULL, append, &end);
	SerdReader *reader = serd_reader_new(SERD_TURTLE, writer, NULL, (SerdBaseSink)serd_writer_set_base_uri,
		(SerdPrefixSink)serd_writer_set_prefix, (SerdStatementSink)serd_writer_write_statement, (SerdEndSink)serd_writer_end_anon);
	SerdStatus status = serd_reader_read_string(reader, turtle);
	serd_reader_free(reader);
	serd_writer_free(writer);
	serd_env_free(env);
	return status == SERD_SUCCESS ? end - triples : 0;
}
