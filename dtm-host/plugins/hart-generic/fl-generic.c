/* The device DTM for any HART 5, 6 or 7 device. */
#include "fl-generic.h"

static void
describe (FlModel *model, FlValues *dataset)
{
  fl_generic_describe_items (model, dataset);
  fl_generic_describe_functions (model, dataset);
}

const FlDtm fl_dtm = {
  .abi = FL_DTM_ABI,
  .state_size = sizeof (FlContact),
  .describe = describe,
  .edit = fl_generic_edit,
  .read = fl_generic_read,
  .write = fl_generic_write,
  .run = fl_generic_run,
};
