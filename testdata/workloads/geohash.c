/* Redis's geohashes: encodes places, decodes them, and finds the cells around each. */
#include "input.h"
#include "geohash.h"

int main(void) {
	uint64_t state = 1, cells = 0;
	double error = 0;
	for (int i = 0; i < 1500000; i++) {
		double longitude = next_number(&state) % 360000 / 1000.0 - 180, latitude = next_number(&state) % 170000 / 1000.0 - 85, place[2];
		GeoHashBits hash;
		GeoHashNeighbors around;
		geohashEncodeWGS84(longitude, latitude, 10 + i % 17, &hash);
		geohashDecodeToLongLatWGS84(hash, place);
		geohashNeighbors(&hash, &around);
		error += (place[0] - longitude) * (place[0] - longitude) + (place[1] - latitude) * (place[1] - latitude);
		cells += around.north.bits ^ around.south_east.bits ^ around.west.bits ^ around.north_west.bits ^ around.east.bits ^
			around.south.bits ^ around.north_east.bits ^ around.south_west.bits;
	}
	printf("%.6f %llx\n", error, (unsigned long long)cells);
}
