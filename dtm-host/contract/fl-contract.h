/* Everything that the frame and a DTM share. */
#pragma once

#include "fl-error.h"
#include "fl-model.h"
#include "fl-report.h"

#define FL_DTM_PATH "/io/github/fieldloom/Dtm"
#define FL_DTM_INTERFACE "io.github.fieldloom.Dtm1"
#define FL_ACTIVITY_INTERFACE "io.github.fieldloom.Activity1"
#define FL_WORKER_FD 3

/* A device with an item of this id promises that it changes whenever its configuration does. */
#define FL_CHANGE_COUNTER "config_counter"
/* A scan that finds another value of this item than the project has found the wrong type. */
#define FL_DEVICE_TYPE "device_type"
