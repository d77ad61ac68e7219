#pragma once

/* Marks the public API; every other symbol of the library is hidden. A host of the DLL needs no
 * mark of its own, so one header serves the static library too. */
#ifndef _WIN32
#define LOOPFOLD_API __attribute__((visibility("default")))
#elif defined(LOOPFOLD_BUILDING_DLL)
#define LOOPFOLD_API __declspec(dllexport)
#else
#define LOOPFOLD_API
#endif
