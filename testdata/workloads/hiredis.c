/* Redis's client library: formats the input's lines as commands, and parses those as replies. */
#include "input.h"
#include "hiredis.h"

int main(void) {
	size_t length, total = 0;
	char *text = read_input(6 << 20, &length);
	redisReader *reader = redisReaderCreate();
	long long number = 0;
	for (char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
		char *command;
		int size = redisFormatCommand(&command, "HSET lines %b %s %b", line, (size_t)(end - line) % 9, "text", line, (size_t)(end - line));
		redisReaderFeed(reader, command, size);
		redisFreeCommand(command);
		redisReaderFeed(reader, ":1234567\r\n+OK\r\n", 15);
		for (redisReply *reply; redisReaderGetReply(reader, (void **)&reply) == REDIS_OK && reply; freeReplyObject(reply)) {
			number += reply->integer;
			for (size_t i = 0; i < reply->elements; i++)
				total += reply->element[i]->len;
		}
	}
	printf("%zu %lld\n", total, number);
}
