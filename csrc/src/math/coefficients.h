/* Written by csrc/tools/generate_coefficients.py. Do not edit. */
#ifndef PCF_COEFFICIENTS_H
#define PCF_COEFFICIENTS_H

/* clang-format off */
#define PCF_PI (0x1.921fb54442d18p+1)
#define PCF_TWO_PI (0x1.921fb54442d18p+2)
#define PCF_TWO_OVER_PI (0x1.45f306dc9c883p-1)
#define PCF_HALF_PI_1 (0x1.921fb54400000p+0)
#define PCF_HALF_PI_2 (0x1.0b4611a600000p-34)
#define PCF_HALF_PI_3 (0x1.3198a2e037073p-69)
#define PCF_LN2 (0x1.62e42fefa39efp-1)
#define PCF_LN2_HEAD (0x1.62e42fefa4000p-1)
#define PCF_LN2_TAIL (-0x1.8432a1b0e2634p-43)
#define PCF_INVERSE_LN2 (0x1.71547652b82fep+0)
#define PCF_SQRT_HALF (0x1.6a09e667f3bcdp-1)
#define PCF_INVERSE_SQRT_TWO_PI (0x1.9884533d43651p-2)
#define PCF_LOG_BALL_DENSITY (-0x1.530c1df62456dp+0)
#define PCF_ERFC_CENTRE (0x1.0000000000000p+2)

/* (e^r - 1 - r) / r^2 in r */
static const double pcf_exp_terms[12] = {
    0x1.0000000000000p-1, 0x1.5555555555555p-3, 0x1.5555555555557p-5,
    0x1.1111111111111p-7, 0x1.6c16c16c15a62p-10, 0x1.a01a01a0196a9p-13,
    0x1.a01a01a9ec69bp-16, 0x1.71de3a5aa93f9p-19, 0x1.27e4d411cba8bp-22,
    0x1.ae642c7ac695ep-26, 0x1.1f7f358827813p-29, 0x1.61bfb92323747p-33,
};

/* (2 atanh(s) / s - 2) / z in z = s^2 */
static const double pcf_log_terms[8] = {
    0x1.5555555555555p-1, 0x1.9999999999a3ap-2, 0x1.249249247670ap-2,
    0x1.c71c7201fc0e6p-3, 0x1.745cf8c09a9d4p-3, 0x1.3b1c43c68eb6dp-3,
    0x1.0fbd140544b63p-3, 0x1.0c135adcf3011p-3,
};

/* (sin(r) / r - 1) / z in z = r^2 */
static const double pcf_sin_terms[6] = {
    -0x1.5555555555555p-3, 0x1.1111111110bb1p-7, -0x1.a01a019e83460p-13,
    0x1.71de379607474p-19, -0x1.ae600a7a70c62p-26, 0x1.5e0ae8e372075p-33,
};

/* (cos(r) - 1 + z / 2) / z^2 in z = r^2 */
static const double pcf_cos_terms[6] = {
    0x1.5555555555555p-5, -0x1.6c16c16c16966p-10, 0x1.a01a019f4e7d9p-16,
    -0x1.27e4fa179895fp-22, 0x1.1eeb68a508535p-29, -0x1.907d724680d4ep-37,
};

/* (1 + 2x) e^(x^2) erfc(x) - 1 in t = (x - 4) / (x + 4) */
static const double pcf_erfc_terms[24] = {
    0x1.dd2c8b74febf6p-3, -0x1.1df1ad154a28fp-3, 0x1.f7f5df66fd6a7p-7,
    0x1.16ecefcfa540ep-4, -0x1.9ddb23c3e8874p-4, 0x1.7fee004e112c3p-4,
    -0x1.0fb06dfe56142p-4, 0x1.3079edf6aa5a8p-5, -0x1.096238828c1cbp-6,
    0x1.49c6727af5d87p-8, -0x1.8d4a9c3d62797p-11, -0x1.a1df1e2a70512p-13,
    0x1.3be068698b9ccp-13, -0x1.9959f4cc5a01cp-16, -0x1.788ca4d342b82p-17,
    0x1.7f2d5af276b00p-18, 0x1.3b713b970cad2p-22, -0x1.bb2bbabb02ec5p-21,
    0x1.40eafd5947706p-24, 0x1.d8b4353ca5555p-24, -0x1.353a87be1712dp-26,
    -0x1.e432644b5660ap-27, 0x1.00cd8e2f991c3p-29, 0x1.5b62d008c2d94p-30,
};

/* (z + 4)^2 e^(z^2 / 2) E[max(Z - z, 0)] in t = (z - 4) / (z + 4), to 1e-8 */
static const double pcf_loss_terms[12] = {
    0x1.5cf97af4ead93p+0, -0x1.fd751742078a9p+0, 0x1.b8920684aad24p+0,
    -0x1.f9b109302e72ap-1, 0x1.5bd4a67006a74p-2, -0x1.8e76891db1fa2p-6,
    -0x1.24ceedd377368p-5, 0x1.838d08f69d7b9p-7, 0x1.a2b7c68b6484dp-9,
    -0x1.0a2a23c31e393p-9, -0x1.28e52b9e2e5d6p-12, 0x1.a4b0a58d5421cp-13,
};

/* sin(2 pi k / 64) */
static const double pcf_turn_sine_terms[64] = {
    0x0.0p+0, 0x1.917a6bc29b42cp-4, 0x1.8f8b83c69a60bp-3,
    0x1.294062ed59f06p-2, 0x1.87de2a6aea963p-2, 0x1.e2b5d3806f63bp-2,
    0x1.1c73b39ae68c8p-1, 0x1.44cf325091dd6p-1, 0x1.6a09e667f3bcdp-1,
    0x1.8bc806b151741p-1, 0x1.a9b66290ea1a3p-1, 0x1.c38b2f180bdb1p-1,
    0x1.d906bcf328d46p-1, 0x1.e9f4156c62ddap-1, 0x1.f6297cff75cb0p-1,
    0x1.fd88da3d12526p-1, 0x1.0000000000000p+0, 0x1.fd88da3d12526p-1,
    0x1.f6297cff75cb0p-1, 0x1.e9f4156c62ddap-1, 0x1.d906bcf328d46p-1,
    0x1.c38b2f180bdb1p-1, 0x1.a9b66290ea1a3p-1, 0x1.8bc806b151741p-1,
    0x1.6a09e667f3bcdp-1, 0x1.44cf325091dd6p-1, 0x1.1c73b39ae68c8p-1,
    0x1.e2b5d3806f63bp-2, 0x1.87de2a6aea963p-2, 0x1.294062ed59f06p-2,
    0x1.8f8b83c69a60bp-3, 0x1.917a6bc29b42cp-4, 0x0.0p+0,
    -0x1.917a6bc29b42cp-4, -0x1.8f8b83c69a60bp-3, -0x1.294062ed59f06p-2,
    -0x1.87de2a6aea963p-2, -0x1.e2b5d3806f63bp-2, -0x1.1c73b39ae68c8p-1,
    -0x1.44cf325091dd6p-1, -0x1.6a09e667f3bcdp-1, -0x1.8bc806b151741p-1,
    -0x1.a9b66290ea1a3p-1, -0x1.c38b2f180bdb1p-1, -0x1.d906bcf328d46p-1,
    -0x1.e9f4156c62ddap-1, -0x1.f6297cff75cb0p-1, -0x1.fd88da3d12526p-1,
    -0x1.0000000000000p+0, -0x1.fd88da3d12526p-1, -0x1.f6297cff75cb0p-1,
    -0x1.e9f4156c62ddap-1, -0x1.d906bcf328d46p-1, -0x1.c38b2f180bdb1p-1,
    -0x1.a9b66290ea1a3p-1, -0x1.8bc806b151741p-1, -0x1.6a09e667f3bcdp-1,
    -0x1.44cf325091dd6p-1, -0x1.1c73b39ae68c8p-1, -0x1.e2b5d3806f63bp-2,
    -0x1.87de2a6aea963p-2, -0x1.294062ed59f06p-2, -0x1.8f8b83c69a60bp-3,
    -0x1.917a6bc29b42cp-4,
};

/* 1 - cos(2 pi k / 64) */
static const double pcf_turn_versine_terms[64] = {
    0x0.0p+0, 0x1.3b92e176d6d31p-8, 0x1.3ad06011469fbp-6,
    0x1.60bea939d225ap-5, 0x1.37ca1866b95cfp-4, 0x1.e3a6873fa1279p-4,
    0x1.592675bc57974p-3, 0x1.d0dfe53aba2fdp-3, 0x1.2bec333018867p-2,
    0x1.76619b5edc454p-2, 0x1.c71898ca32e6fp-2, 0x1.0ea5163fc84e2p-1,
    0x1.3c10eaca8ab4fp-1, 0x1.6b5fce895307dp-1, 0x1.9c1d1f0e5967dp-1,
    0x1.cdd0b287ac97bp-1, 0x1.0000000000000p+0, 0x1.1917a6bc29b43p+0,
    0x1.31f17078d34c1p+0, 0x1.4a5018bb567c1p+0, 0x1.61f78a9abaa59p+0,
    0x1.78ad74e01bd8fp+0, 0x1.8e39d9cd73464p+0, 0x1.a267992848eebp+0,
    0x1.b504f333f9de6p+0, 0x1.c5e40358a8ba0p+0, 0x1.d4db3148750d2p+0,
    0x1.e1c5978c05ed8p+0, 0x1.ec835e79946a3p+0, 0x1.f4fa0ab6316edp+0,
    0x1.fb14be7fbae58p+0, 0x1.fec46d1e89293p+0, 0x1.0000000000000p+1,
    0x1.fec46d1e89293p+0, 0x1.fb14be7fbae58p+0, 0x1.f4fa0ab6316edp+0,
    0x1.ec835e79946a3p+0, 0x1.e1c5978c05ed8p+0, 0x1.d4db3148750d2p+0,
    0x1.c5e40358a8ba0p+0, 0x1.b504f333f9de6p+0, 0x1.a267992848eebp+0,
    0x1.8e39d9cd73464p+0, 0x1.78ad74e01bd8fp+0, 0x1.61f78a9abaa59p+0,
    0x1.4a5018bb567c1p+0, 0x1.31f17078d34c1p+0, 0x1.1917a6bc29b43p+0,
    0x1.0000000000000p+0, 0x1.cdd0b287ac97bp-1, 0x1.9c1d1f0e5967dp-1,
    0x1.6b5fce895307dp-1, 0x1.3c10eaca8ab4fp-1, 0x1.0ea5163fc84e2p-1,
    0x1.c71898ca32e6fp-2, 0x1.76619b5edc454p-2, 0x1.2bec333018867p-2,
    0x1.d0dfe53aba2fdp-3, 0x1.592675bc57974p-3, 0x1.e3a6873fa1279p-4,
    0x1.37ca1866b95cfp-4, 0x1.60bea939d225ap-5, 0x1.3ad06011469fbp-6,
    0x1.3b92e176d6d31p-8,
};
/* clang-format on */

#endif
