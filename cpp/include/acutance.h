/* Acutance: sharpening filters for C99 and C++.
 *
 *   acutance_settings settings;
 *   acutance_defaults(&settings);
 *   settings.width = 1280;
 *   settings.height = 720;
 *   acutance_plan_size(&settings, &size);
 *   acutance_plan_build(&settings, malloc(size), size, &plan);
 *   size = acutance_scratch_size(plan);
 *   acutance_run(plan, &source, &target, malloc(size), size);
 *
 * A plan holds what never changes, scratch the rows in flight, and a history what one video has
 * taught the filter.
 *
 * The library never allocates, starts no thread and throws nothing. Memory that you give it may
 * have any alignment, and is yours to free when you have done; there is nothing to destroy.
 * Integer results are the same bytes on every CPU.
 */
#ifndef ACUTANCE_H
#define ACUTANCE_H

/* NOLINTBEGIN(modernize-*): this is C */
#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(ACUTANCE_EXPORTS)
#define ACUTANCE_API __declspec(dllexport)
#elif defined(__GNUC__) && defined(ACUTANCE_EXPORTS)
#define ACUTANCE_API __attribute__((visibility("default")))
#else
#define ACUTANCE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Constants. They are plain integers, since the size of an enum varies among compilers. */

/* What a call returns. acutance_message has a sentence for each. */
typedef int32_t acutance_status;
enum {
  ACUTANCE_OK = 0,
  ACUTANCE_BAD_ARGUMENT = 1,
  ACUTANCE_BAD_FORMAT = 2,
  ACUTANCE_BAD_FILTER = 3,
  ACUTANCE_UNSUPPORTED = 4,
  ACUTANCE_SMALL_MEMORY = 5,
  ACUTANCE_BAD_PLANE = 6,
  ACUTANCE_BAD_HISTORY = 8,
  ACUTANCE_NEEDS_FRAME = 9,
  ACUTANCE_BAD_ORDER = 7
};

/* The values of the settings' layout, sample, channels, filter, axes, range and chroma site. */
enum {
  ACUTANCE_GREY = 0,
  ACUTANCE_RGB = 1,  /* or BGR */
  ACUTANCE_RGBA = 2, /* or BGRA; the fourth channel is copied */
  ACUTANCE_YUYV = 3, /* the width is even */
  ACUTANCE_UYVY = 4,
  ACUTANCE_NV12 = 5, /* or NV21; two planes */
  ACUTANCE_I444 = 8, /* three planes, as have the next two */
  ACUTANCE_I422 = 7,
  ACUTANCE_I420 = 6 /* or YV12 */
};
enum { ACUTANCE_U8 = 0, ACUTANCE_U16 = 1, ACUTANCE_F32 = 2, ACUTANCE_F64 = 3 };
enum { ACUTANCE_LUMA = 0, ACUTANCE_ALL_CHANNELS = 1 };
enum { ACUTANCE_RATIONAL = 0, ACUTANCE_LAPLACIAN = 1, ACUTANCE_GAUSSIAN = 2, ACUTANCE_MATCHED = 3 };
enum { ACUTANCE_XY = 0, ACUTANCE_X = 1, ACUTANCE_Y = 2 };
enum { ACUTANCE_FULL_RANGE = 0, ACUTANCE_LIMITED_RANGE = 1 };
enum { ACUTANCE_SITE_LEFT = 0, ACUTANCE_SITE_CENTRE = 1, ACUTANCE_SITE_TOP_LEFT = 2 };

/* Types. */

/* Levels are in 8-bit code values at every depth; floats run from 0 to 1. Each comment ends with
 * the default. Later versions may add fields, so build a program with its library's header:
 * settings of another size are refused. */
typedef struct acutance_settings {
  uint32_t size; /* of this struct; set by acutance_defaults */
  int32_t width, height;
  int32_t layout;   /* ACUTANCE_GREY */
  int32_t sample;   /* ACUTANCE_U8 */
  int32_t bits;     /* the significant ones of ACUTANCE_U16, from 8; 16 */
  int32_t channels; /* ACUTANCE_LUMA */
  int32_t use_simd; /* 0 runs the portable code; 1 */
  int32_t filter;   /* which of the four below is read; ACUTANCE_RATIONAL */
  struct {
    double amount; /* 1.2 */
    double g0;     /* the squared step that is sharpened most; 400 */
    int32_t axes;  /* ACUTANCE_XY */
  } rational;
  struct {
    double amount;      /* 0.5 */
    int32_t neighbours; /* 4 or 8; 4 */
    int32_t passes;     /* 1 */
  } laplacian;
  struct {
    double sigma;     /* 1 */
    double amount;    /* 1 */
    double threshold; /* 0 */
    double limit;     /* the most that a sample may change; infinity */
  } gaussian;
  struct {
    double blur;     /* a Gaussian's sigma, up to 4; 1 */
    double noise;    /* its standard deviation, up to 40; 2 */
    double strength; /* 1 */
  } matched;
  /* Such as "gaussian:sigma=2 rational": any of the library's filters, or a chain of them. It takes
   * the place of `filter`, and is not needed after planning; null */
  const char* text;
  int32_t range; /* limited has black at 16 and white at 235; ACUTANCE_FULL_RANGE */
  int32_t video; /* 1 makes Auto use earlier frames where `text` leaves out `temporal`; 0 */
  /* The targets' size, where it is larger. Auto enlarges by itself, as the last filter of `text`;
   * after any other, the result is enlarged bicubically. A 0 keeps that side; 0 */
  int32_t output_width, output_height;
  int32_t chroma_site; /* in its cell, which enlarging keeps; ACUTANCE_SITE_LEFT, as in H.264 */
} acutance_settings;

/* A plane's top row, aligned to its sample type, and the bytes from one row to the next, which may
 * be negative. */
typedef struct acutance_source {
  const void* top;
  ptrdiff_t stride;
} acutance_source;

typedef struct acutance_target {
  void* top;
  ptrdiff_t stride;
} acutance_target;

/* A plan never changes, so threads may share one, each with its own scratch. */
typedef struct acutance_plan acutance_plan;
typedef struct acutance_history acutance_history;
typedef struct acutance_team acutance_team;
typedef struct acutance_rows acutance_rows;

/* Settings and messages. */

/* Returns the library's version, such as "0.2.0". */
ACUTANCE_API const char* acutance_version(void);
/* Returns a sentence that says what went wrong; never null. */
ACUTANCE_API const char* acutance_message(acutance_status status);

/* Fills in every default. Call the macro, which passes the size that your header has. */
ACUTANCE_API void acutance_defaults_sized(acutance_settings* settings, size_t size);
#define acutance_defaults(settings) acutance_defaults_sized((settings), sizeof(acutance_settings))

/* Returns null if a filter's text is good. Otherwise it returns a sentence on the fault, and `*at`
 * is the offset of the word at fault. `at` may be null. */
ACUTANCE_API const char* acutance_text_fault(const char* text, size_t* at);

/* Plans. One lives in `memory`, which must then stay where it is. */

/* Sets `*size` to the bytes that the plan needs. Both calls return ACUTANCE_BAD_FORMAT or
 * ACUTANCE_BAD_FILTER for bad settings, and ACUTANCE_UNSUPPORTED for what this build lacks. */
ACUTANCE_API acutance_status acutance_plan_size(const acutance_settings* settings, size_t* size);
/* Sets `*plan`, or returns ACUTANCE_SMALL_MEMORY if `size` is too small. */
ACUTANCE_API acutance_status acutance_plan_build(const acutance_settings* settings, void* memory,
                                                 size_t size, const acutance_plan** plan);
/* Returns the plan's instruction set: "scalar", "sse4", "avx2", "avx512" or "neon". */
ACUTANCE_API const char* acutance_simd(const acutance_plan* plan);

/* Whole frames. Each is taken for a still. `sources` and `targets` hold one element for each plane.
 * A target overlaps no source, or unless it is larger is its own source, with the same stride. */

/* Returns the bytes of scratch that one thread needs. */
ACUTANCE_API size_t acutance_scratch_size(const acutance_plan* plan);
/* Sharpens one frame. It returns ACUTANCE_BAD_PLANE or ACUTANCE_SMALL_MEMORY, with nothing written,
 * if a plane or the scratch does not fit the plan. */
ACUTANCE_API acutance_status acutance_run(const acutance_plan* plan, const acutance_source* sources,
                                          const acutance_target* targets, void* scratch,
                                          size_t size);
/* Sharpens only band number `band` of `bands`, from 0, for threads of your own. It cannot work in
 * place. */
ACUTANCE_API acutance_status acutance_run_band(const acutance_plan* plan,
                                               const acutance_source* sources,
                                               const acutance_target* targets, int32_t band,
                                               int32_t bands, void* scratch, size_t size);

/* Videos. Keep a history for each, and for each field of an interlaced one. It lives in `memory`,
 * and is empty for filters that remember nothing. To change settings and forget nothing, go on with
 * another plan of the same format. It may have no more Autos than the plan that began the history,
 * nor more of them that use earlier frames. With no Auto, or one in another `light`, it starts
 * anew. */

/* Returns the bytes that a history needs; the second call lays one out in them. */
ACUTANCE_API size_t acutance_history_size(const acutance_plan* plan);
ACUTANCE_API acutance_status acutance_history_begin(const acutance_plan* plan, void* memory,
                                                    size_t size, acutance_history** history);
/* After a seek, a reconnection or a gap: the next frame starts a new video. */
ACUTANCE_API void acutance_history_reset(acutance_history* history);
/* Sets the blur in pixels and the noise, as of the last frame, and returns 1. It returns 0, and
 * sets neither, if nothing has been measured. */
ACUTANCE_API int32_t acutance_measured(const acutance_history* history, double* blur,
                                       double* noise);
/* Sharpens the video's next frame. Only one thread at a time may use a history. It returns
 * ACUTANCE_BAD_HISTORY if the history cannot serve this plan. */
ACUTANCE_API acutance_status acutance_run_next(const acutance_plan* plan, acutance_history* history,
                                               const acutance_source* sources,
                                               const acutance_target* targets, void* scratch,
                                               size_t size);
/* The same in two steps: observe the frame once, and then run its bands on any threads. In a chain,
 * only the first filter may then be one that measures, or they return ACUTANCE_NEEDS_FRAME. */
ACUTANCE_API acutance_status acutance_observe(const acutance_plan* plan, acutance_history* history,
                                              const acutance_source* sources, void* scratch,
                                              size_t size);
ACUTANCE_API acutance_status acutance_run_observed(const acutance_plan* plan,
                                                   const acutance_history* history,
                                                   const acutance_source* sources,
                                                   const acutance_target* targets, int32_t band,
                                                   int32_t bands, void* scratch, size_t size);

/* Teams. A team runs a video on several of your threads, with any chain and in place too. It holds
 * the scratch for them all. It lives in `memory`, and its plan must outlive it. */

/* You supply this. It calls task(work, i) for each i from 0 to count - 1, in any order and on up to
 * `threads` threads, and returns when all have returned. */
typedef void (*acutance_runner)(void* pool, int32_t threads, int32_t count,
                                void (*task)(void* work, int32_t index), void* work);

/* Returns the most threads that have enough to do on one frame, however many cores there are. */
ACUTANCE_API int32_t acutance_useful_threads(const acutance_plan* plan);
/* Returns the bytes that a team of so many threads needs; the second call lays one out in them. */
ACUTANCE_API size_t acutance_team_size(const acutance_plan* plan, int32_t threads);
ACUTANCE_API acutance_status acutance_team_begin(const acutance_plan* plan, int32_t threads,
                                                 void* memory, size_t size, acutance_team** team);
/* As acutance_run_next, with the same bytes. `pool` is passed on to the runner. */
ACUTANCE_API acutance_status acutance_team_run(acutance_team* team, acutance_history* history,
                                               const acutance_source* sources,
                                               const acutance_target* targets,
                                               acutance_runner runner, void* pool);

/* Row by row. This suits a sensor that delivers rows. For planar YUV, plan the luma as grey. A plan
 * that enlarges is refused with ACUTANCE_NEEDS_FRAME. */

/* Returns how many rows after its input a result comes. At the defaults that is 1 for Rational and
 * Laplacian, 3 for Gaussian, and 7 or 8 for Matched. */
ACUTANCE_API int32_t acutance_delay(const acutance_plan* plan);
/* Returns the bytes that the rows in flight need. */
ACUTANCE_API size_t acutance_rows_size(const acutance_plan* plan);
/* Starts a frame, also in the middle of another. `rows` lives in `memory`. */
ACUTANCE_API acutance_status acutance_rows_begin(const acutance_plan* plan, void* memory,
                                                 size_t size, acutance_rows** rows);
/* For a filter that measures, which goes by the frame that `history` last observed. Observe only
 * between frames. Auto's `temporal` must be 0. */
ACUTANCE_API acutance_status acutance_rows_begin_observed(const acutance_plan* plan,
                                                          const acutance_history* history,
                                                          void* memory, size_t size,
                                                          acutance_rows** rows);
/* Takes the next row, which is not needed after the call. If a result is due, it is written to
 * `result`, which may be `row`, and `*y` is its number; otherwise `*y` is -1.
 *
 * After a frame's last row, call it `acutance_delay` more times with a null `row`. The next row
 * then starts a new frame. Any other order returns ACUTANCE_BAD_ORDER. */
ACUTANCE_API acutance_status acutance_rows_push(acutance_rows* rows, const void* row, void* result,
                                                int32_t* y);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif
