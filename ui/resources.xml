<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/fieldloom/Fieldloom">
    <file>style.css</file>
    <file>fl-access-dialog.ui</file>
    <file>fl-add-dialog.ui</file>
    <file>fl-assignment-dialog.ui</file>
    <file>fl-node-page.ui</file>
    <file>fl-overview.ui</file>
    <file>fl-panel.ui</file>
    <file>fl-parameters.ui</file>
    <file>fl-scan-dialog.ui</file>
    <file>fl-start-page.ui</file>
    <file>fl-topology-view.ui</file>
    <file>fl-workspace.ui</file>
  </gresource>
  <gresource prefix="/io/github/fieldloom/Fieldloom/icons/scalable/status">
    <file alias="fl-differs-symbolic.svg">icons/fl-differs-symbolic.svg</file>
    <file alias="fl-download-symbolic.svg">icons/fl-download-symbolic.svg</file>
    <file alias="fl-health-failure.svg">icons/fl-health-failure.svg</file>
    <file alias="fl-health-function-check.svg">icons/fl-health-function-check.svg</file>
    <file alias="fl-health-good.svg">icons/fl-health-good.svg</file>
    <file alias="fl-health-maintenance.svg">icons/fl-health-maintenance.svg</file>
    <file alias="fl-health-out-of-specification.svg">icons/fl-health-out-of-specification.svg</file>
    <file alias="fl-health-unknown.svg">icons/fl-health-unknown.svg</file>
    <file alias="fl-panel-symbolic.svg">icons/fl-panel-symbolic.svg</file>
    <file alias="fl-upload-symbolic.svg">icons/fl-upload-symbolic.svg</file>
  </gresource>
</gresources>
