/* Opens the port or socket that a communication DTM's dataset names, since workers open nothing. */
#pragma once

#include "fl-contract.h"

/* @kind is a manifest's Endpoint. Returns a descriptor and its @peer for Attach, or -1. */
int fl_endpoint_open (const char *kind, FlValues *dataset, GCancellable *cancellable, char **peer,
                      GError **error);

/* A copy of @dataset for the Attach call alone: with the bytes of its "key_file", if it names one,
 * under "key". No error quotes the file. */
FlValues *fl_endpoint_add_key (FlValues *dataset, GError **error);
