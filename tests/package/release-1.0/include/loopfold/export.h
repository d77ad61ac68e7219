#pragma once

/* Marks the public API; every other symbol of the library is hidden. */
#define LOOPFOLD_API __attribute__((visibility("default")))
