#pragma once

// Compiles a function once per x86-64 level and picks one when the program loads, so that a single binary uses AVX2 or
// AVX-512 where they exist. The loader's choice runs before the sanitizers have started, so they get the plain one.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define CLEAVE_VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define CLEAVE_VECTORIZED
#endif
