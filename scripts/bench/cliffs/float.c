/* A filter in another rounding mode, on samples with NaNs, or on denormal ones. The twin rounds normal numbers to nearest. */
enum { ROUNDING, NANS, DENORMALS };
enum { SAMPLES = 64, TOWARD_ZERO = 1 };

volatile double input[SAMPLES], output[SAMPLES];
volatile float narrow[SAMPLES];

int main(void) {
  for (int i = 0; i < SAMPLES; i++) input[i] = (i + 1) * (!TWIN && KIND == DENORMALS ? 1e-312 : 0.37);
  for (int i = 0; !TWIN && KIND == NANS && i < SAMPLES; i += 4) input[i] = __builtin_nan("");
  if (!TWIN && KIND == ROUNDING) __builtin_mips_set_fcsr(TOWARD_ZERO);
  for (;;)
    for (int i = 1; i < SAMPLES; i++) {
      output[i] = (input[i] * 0.7 + input[i - 1] * 0.2) / 0.9;
      narrow[i] = (float)output[i] * 1.1f;
    }
}
