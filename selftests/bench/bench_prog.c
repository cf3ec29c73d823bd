// SPDX-License-Identifier: GPL-2.0
/* usage: bench NAME...; run.py knows which need a guest, and starts it in a scratch folder. */
#include <string.h>

#include "bench/bench.h"

static const struct {
	const char *name;
	void (*run)(void);
} benchmarks[] = {
	{ "models", bench_models },
	{ "devicenet", bench_devicenet },
	{ "growth", bench_growth },
	{ "profile", bench_profile },
	{ "remoteio", bench_remoteio },
	{ "manual", bench_manual },
	{ "df1", bench_df1 },
	{ "bridge", bench_bridge },
	{ "footprint", bench_footprint },
	{ "request", bench_request },
	{ "interval", bench_interval },
};

int main(int argc, char **argv)
{
	setlinebuf(stdout);
	for (char **name = argv + 1; *name; name++) {
		size_t i = 0;

		while (i < ARRAY_SIZE(benchmarks) && strcmp(benchmarks[i].name, *name))
			i++;
		expect(i < ARRAY_SIZE(benchmarks), "there is no benchmark '%s'", *name);
		benchmarks[i].run();
	}
	return 0;
}
