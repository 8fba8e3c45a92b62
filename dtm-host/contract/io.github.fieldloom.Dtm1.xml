<?xml version="1.0" encoding="UTF-8"?>
<!--
  The contract between the frame and a worker: peer-to-peer D-Bus on the worker's descriptor 3.

  A value is s, x, d or ay, and an absent value is a missing key. Readers of an a{sv} skip keys
  that they do not know, so the contract grows without breaking. fl-model.h and fl-report.h
  describe the keys of a model and of a report.
-->
<node>
  <!--
    The worker's object, at /io/github/fieldloom/Dtm. Each call carries a context:
      activity (o)     the frame's object for this call, which exists until the call ends
      instance (x)     the node; its calls run one at a time
      dataset (a{sv})  the node's stored values, so that a new worker needs no history
      read-only (b)    a channel must refuse what it does not know to be a read
  -->
  <interface name="io.github.fieldloom.Dtm1">
    <method name="Describe">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="model" type="a{sv}" direction="out"/>
    </method>

    <!-- Checks changes against each other, and gives the dataset that follows from them. -->
    <method name="Edit">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="changes" type="a{sv}" direction="in"/>
      <arg name="dataset" type="a{sv}" direction="out"/>
    </method>

    <!-- Gives the dataset, which an earlier version of the DTM stored, in today's form. -->
    <method name="Migrate">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="from_version" type="u" direction="in"/>
      <arg name="dataset" type="a{sv}" direction="out"/>
    </method>

    <method name="Read">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="items" type="as" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
    </method>

    <!-- Writes the dataset's values of these items and reads them back. -->
    <method name="Write">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="items" type="as" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
    </method>

    <method name="Run">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="function" type="s" direction="in"/>
      <arg name="arguments" type="a{sv}" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
    </method>

    <!--
      Hands a channel its port or socket. Without one, Transact and Scan fail with NotAttached
      before they send anything. `peer` is "address port" for a socket, and else the port's path.
    -->
    <method name="Attach">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="descriptor" type="h" direction="in"/>
      <arg name="peer" type="s" direction="in"/>
    </method>

    <!-- Each reply is bytes, or else the D-Bus name and the message of an error. -->
    <method name="Transact">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="requests" type="aay" direction="in"/>
      <arg name="replies" type="a(ayss)" direction="out"/>
    </method>

    <!--
      Options: addresses (ay; absent for the channel's usual ones), thorough (x). The report's value
      "addresses" says which were asked, unless that was all.
    -->
    <method name="Scan">
      <arg name="context" type="a{sv}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
    </method>

    <method name="Cancel">
      <arg name="activity" type="o" direction="in"/>
    </method>

    <!-- A line for the communication log. `direction` is "sent", "received" or "note". -->
    <signal name="Logged">
      <arg name="direction" type="s"/>
      <arg name="bytes" type="ay"/>
      <arg name="text" type="s"/>
    </signal>
  </interface>

  <!-- The frame's object for one call. Any use of it restarts that call's deadline. -->
  <interface name="io.github.fieldloom.Activity1">
    <!-- Sends requests through the channel of the node's parent. -->
    <method name="Transact">
      <arg name="requests" type="aay" direction="in"/>
      <arg name="replies" type="a(ayss)" direction="out"/>
    </method>

    <!-- Asks for an argument of the running function. No key in `answer`: the user is done. -->
    <method name="Ask">
      <arg name="text" type="s" direction="in"/>
      <arg name="argument" type="s" direction="in"/>
      <arg name="answer" type="a{sv}" direction="out"/>
    </method>

    <!-- A negative fraction and an empty text each leave what is shown as it is. -->
    <method name="Progress">
      <arg name="fraction" type="d" direction="in"/>
      <arg name="text" type="s" direction="in"/>
    </method>

    <!-- A device that a scan found, with its first values. Of those, "dtm" may suggest a type. -->
    <method name="Found">
      <arg name="tag" type="s" direction="in"/>
      <arg name="summary" type="s" direction="in"/>
      <arg name="values" type="a{sv}" direction="in"/>
    </method>
  </interface>
</node>
