#ifndef REQUEST_H
#define REQUEST_H

#include "scenario.h"

#define MOST_THREATS 3u

typedef struct {
    pcf_avoidance request;
    cluster cluster;
    pcf_threat threats[MOST_THREATS];
    pcf_conjunction flown[MOST_THREATS];
    uint32_t modules[2];
} avoidance;

/* One spacecraft, with no threat yet. */
void draw_spacecraft(avoidance *drawn);

/* Modules that meet within minutes, so that a plan is quick to emulate. */
void draw_meetings(avoidance *drawn, uint32_t most_modules);

typedef enum { POSITION_ONLY, WHOLE_COVARIANCE, SLOW } threat_kind;
void add_threat(avoidance *drawn, threat_kind kind);

/* With a chance of 1 in `rarity`, breaks one setting. */
void spoil_request(avoidance *drawn, uint32_t rarity);

#endif
