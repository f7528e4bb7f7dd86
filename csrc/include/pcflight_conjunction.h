/* Close approaches with outside objects. */
#ifndef PCFLIGHT_CONJUNCTION_H
#define PCFLIGHT_CONJUNCTION_H

#include <pcflight.h>

#ifdef __cplusplus
extern "C" {
#endif

/* BEGIN DECLARATIONS */

/* ---- A close approach: the encounter plane ---------------------------------------------- */

/* The plane normal to the relative velocity, on the principal axes of the covariance. The
 * library gives the major axis first, and takes either order. */
typedef struct {
    double miss_m[2];
    double sigma_m[2]; /* 1e-12 to 1e12; 0 gives PCF_SINGULAR_COVARIANCE */
    double hbr_m;      /* the combined hard-body radius */
} pcf_plane;

enum {
    PCF_PLANE_DISC = 0,             /* Foster's integral, to 1e-10 relative; 0 below 1e-307 */
    PCF_PLANE_SQUARE = 1,           /* Frisbee's circumscribed square: never below the disc */
    PCF_PLANE_CONSTANT_DENSITY = 2, /* Alfriend's Eq. 18: for a radius well below both sigmas */
    PCF_PLANE_CHAN = 3              /* Chan's two terms: for that, and a modest aspect ratio */
};

/* The probability of collision in straight, fast motion, capped at 1. The disc takes at most
 * 700 terms of a series or 128 nodes of a quadrature; the others take constant work. */
pcf_status pcf_plane_pc(const pcf_plane *plane, uint32_t method, double *pc);

/* Factors on the sigmas: least <= greatest, each 1e-30 to 1e30, or 0 for no limit. */
typedef struct {
    double least, greatest;
} pcf_scale_range;

typedef struct {
    double pc;
    double scale; /* that gives it; the least allowed if the miss lies within the radius */
} pcf_maximum;

/* The greatest disc integral over one factor on both sigmas. At most 65 disc integrals. */
pcf_status pcf_plane_maximum(const pcf_plane *plane, const pcf_scale_range *range,
                             pcf_maximum *maximum);

/* Alfriend's Eq. 23: the miss distance, in the direction of this miss, beyond which no factor on
 * the sigmas lifts his Eq. 18 to the threshold (1e-300 to 1). The greatest double on failure. */
pcf_status pcf_safe_miss_distance(const pcf_plane *plane, double threshold, double *distance_m);

/* Coppola's parameters AR, H, M and theta. */
typedef struct {
    double aspect_ratio; /* major sigma / minor sigma */
    double scaled_hbr;   /* radius / minor sigma */
    double scaled_miss;  /* miss distance / minor sigma */
    double angle_rad;    /* from the major axis to the miss, -pi/2 to pi/2 */
} pcf_plane_shape;

/* All zero on failure. */
pcf_status pcf_plane_parameters(const pcf_plane *plane, pcf_plane_shape *shape);

/* ---- A close approach: the whole assessment --------------------------------------------- */

typedef struct {
    pcf_estimate estimate;         /* inertial, at about the time of closest approach */
    double density_sigma;          /* relative error of the atmosphere's density, 0 to 1000 */
    double density_sensitivity[6]; /* change of the state per unit of that error */
    double reserved[3];
} pcf_space_object;

#define PCF_MAX_WINDOW_ORBITS 100

typedef struct {
    pcf_space_object first, second;
    double cross_covariance[6][6]; /* E[error of first x error of second transposed] */
    double hbr_m;
    /* Either side of the states' time, at most PCF_MAX_WINDOW_ORBITS of the shorter period. 0
     * runs between the neighbouring maxima of the distance, but to half that period on a side where
     * the uncertainty spans the gap, and spans at most that period. */
    double window_s;
    pcf_scale_range scale_range; /* of both maxima */
    uint32_t position_only;      /* 1: no velocity covariance is known, so no pc_3d */
    uint32_t shared_density;     /* 1: both objects suffer the same error of the density */
    double reserved[6];
} pcf_conjunction;

/* Bits of a conjunction's `flags`. A value that no HAS bit vouches for has no meaning. */
enum {
    PCF_CONJUNCTION_HAS_PLANE = 0x1, /* missing only at zero relative speed */
    PCF_CONJUNCTION_HAS_3D = 0x2,
    PCF_CONJUNCTION_DILUTED = 0x4,  /* more uncertainty would lower pc_2d */
    PCF_CONJUNCTION_REPAIRED = 0x8, /* see `repair` */
    PCF_CONJUNCTION_FLAT = 0x10,    /* the minor sigma was raised to 1e-8 of the major */
    /* `pc` may be far too low, and clears nothing: no method that applies can be trusted. */
    PCF_CONJUNCTION_INCONCLUSIVE = 0x20,
    /* pc_2d is not to be trusted: */
    PCF_CONJUNCTION_DISAGREES = 0x100, /* it is more than 5% off pc_3d */
    PCF_CONJUNCTION_SLOW = 0x200,      /* the motion is not straight during the encounter */
    PCF_CONJUNCTION_CURVED = 0x400,    /* the uncertainty bends along the orbit */
    /* Why there is no pc_3d, besides position_only: */
    PCF_CONJUNCTION_INDEFINITE = 0x1000, /* the velocity covariance is beyond repair */
    PCF_CONJUNCTION_NOT_BOUND = 0x2000,  /* e >= 0.999, or deep inside the Earth */
    /* pc_3d is in doubt, so that `pc` is the greater of it and pc_2d: */
    PCF_CONJUNCTION_EXACT_VELOCITY = 0x10000, /* an uncertain position has an exact velocity */
    PCF_CONJUNCTION_NOT_CONVERGED = 0x20000,
    /* On the window: */
    PCF_CONJUNCTION_CUT = 0x100000,    /* the risk goes on beyond an end of it */
    PCF_CONJUNCTION_REPEATS = 0x200000 /* it holds several approaches: pc_3d may err high */
};

typedef struct {
    uint32_t flags;
    uint32_t faulty_object; /* 1 or 2 if a failure is that object's own, else 0 */
    double pc;              /* the value to act on: pc_3d if there is one, else pc_2d */
    double miss_distance_m; /* at the true closest approach of straight motion */
    double relative_speed_m_s;
    /* A covariance whose correlations have an eigenvalue from -0.01 to 0 has it raised to 0. */
    double repair;   /* the size of the worst such eigenvalue */
    double repair_m; /* root sum square of the position sigmas that this added */
    /* With PCF_CONJUNCTION_HAS_PLANE: */
    pcf_plane plane;
    double pc_2d;
    pcf_maximum maximum;
    double pc_max_two_scales; /* each object's sigmas have their own factor */
    /* With PCF_CONJUNCTION_HAS_3D. Times count from that of the states. */
    /* Hall's expected number of contacts that begin in the window, or the probability of contact
     * at the nearest time if that is more; capped at 1. */
    double pc_3d;
    double pc_at_start; /* of a contact that is under way when the window opens */
    double peak_time_s;
    double window_start_s, window_end_s;
    double reserved[8];
} pcf_conjunction_result;

#define PCF_CONJUNCTION_WORKSPACE_DOUBLES 768

/* Assess a close approach in the plane and, under two-body motion, in three dimensions.
 *
 * Fails if neither can be done: with PCF_ZERO_RELATIVE_SPEED, with PCF_SINGULAR_COVARIANCE if
 * there is no uncertainty, or with the fault of an input. Work: at most 40,000 disc integrals
 * (typically 200), and 15,000 relative states and entry rates plus 5,000 for each orbit of
 * the window (typically 150 in all). */
pcf_status pcf_assess_conjunction(const pcf_conjunction *conjunction,
                                  pcf_conjunction_result *result, double *workspace,
                                  size_t workspace_doubles);

/* The encounter plane alone, in constant work. All zero on failure. */
pcf_status pcf_encounter_plane(const pcf_conjunction *conjunction, pcf_plane *plane,
                               double *workspace, size_t workspace_doubles);

/* The rate of entries that pc_3d integrates, at each of `count` times within
 * PCF_MAX_WINDOW_ORBITS. The greatest double on failure. */
pcf_status pcf_conjunction_rates(const pcf_conjunction *conjunction, const double *times_s,
                                 double *rates_per_s, size_t count, double *workspace,
                                 size_t workspace_doubles);

/* END DECLARATIONS */

#ifdef __cplusplus
}
#endif

#endif
