/* A simulated plant. docs/simulator.md describes its file and its commands. */
#pragma once

#include "fl-contract.h"
#include "fl-hart-frame.h"

#include <json-glib/json-glib.h>

typedef struct FlSimPart FlSimPart;

typedef struct
{
  /* The first word of its section's name. */
  const char *kind;
  /* Each key that it takes, with the value that it has unless told otherwise. */
  const char *const *defaults;
  gboolean (*start) (FlSimPart *self, GError **error);
  void (*stop) (FlSimPart *self);
} FlSimKind;

/* A loop, a server or a device. */
struct FlSimPart
{
  const FlSimKind *kind;
  char *name;
  /* Key to text. A device keeps its whole state here, so that a command can show or change it. */
  GHashTable *settings;
  /* What relative paths start from. */
  char *folder;
  /* The devices on a loop, server or gateway. */
  GPtrArray *devices;
  gpointer state;
};

extern const FlSimKind fl_sim_loop_kind, fl_sim_server_kind, fl_sim_device_kind;

/* Settings. Reading a key that the kind does not have is a bug. */
const char *fl_sim_text (FlSimPart *self, const char *key);
double fl_sim_real (FlSimPart *self, const char *key);
int fl_sim_int (FlSimPart *self, const char *key);
gboolean fl_sim_lists (FlSimPart *self, const char *key, guint number);
char *fl_sim_path (FlSimPart *self, const char *key);
void fl_sim_set_text (FlSimPart *self, const char *key, const char *text);
void fl_sim_set_real (FlSimPart *self, const char *key, double number);
/* For faults that last a number of times: counts down, and says whether it was above zero. */
gboolean fl_sim_spend (FlSimPart *self, const char *key);
/* A setting from a person. */
gboolean fl_sim_configure (FlSimPart *self, const char *key, const char *text, GError **error);

/* FlSimPart, all started. */
GPtrArray *fl_sim_plant_load (const char *path, GError **error);
FlSimPart *fl_sim_plant_find (GPtrArray *plant, const char *name, GError **error);

FlHartAddress fl_sim_device_address (FlSimPart *self);
/* NULL is silence. With @preambles negative, the answer has none either, as over HART-IP. */
GBytes *fl_sim_device_answer (FlSimPart *self, const FlHartFrame *request, int preambles);
/* The device's burst frame, or NULL unless its burst mode is @mode. */
GBytes *fl_sim_device_burst (FlSimPart *self, int mode, gboolean primary, gboolean with_preambles);

/* Carries a command out on the device's settings. Returns the response code. */
guint8 fl_sim_execute (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply);
guint8 fl_sim_device_status (FlSimPart *self);
/* Fills @reply with all the fields of its command. */
void fl_sim_append_fields (FlSimPart *self, FlHartFrame *reply);
/* Refuses a setting that its field cannot hold. */
gboolean fl_sim_check_fields (FlSimPart *self, GError **error);

gboolean fl_sim_is_gateway (FlSimPart *self);
/* Like fl_sim_execute(), with commands 74, 75, 77 and 84. */
guint8 fl_sim_gateway_execute (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply);
/* Answers a request that bears the address of a device behind the gateway. FALSE for any other. */
gboolean fl_sim_gateway_pass (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply);

typedef struct FlSimReplay FlSimReplay;

FlSimReplay *fl_sim_replay_load (const char *path, GError **error);
void fl_sim_replay_free (FlSimReplay *self);
/* The recorded answer, noise and all. A command that was not recorded gets "not implemented", or
 * silence if @ignore_unknown. */
GBytes *fl_sim_replay_answer (FlSimReplay *self, const FlHartFrame *request,
                              gboolean with_preambles, gboolean ignore_unknown);

/* Adds a line to the trace, if one is kept. */
void fl_sim_trace (const FlSimPart *part, const char *direction, const guint8 *bytes, gsize len);

void fl_sim_append_hex (GByteArray *wire, const char *hex);
