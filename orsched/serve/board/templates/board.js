"use strict";
// The server judges and draws everything. This script only tells it what the planner points at.
const $ = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

{% include "server.js" %}

{% include "drawing.js" %}

{% include "controls.js" %}

{% include "carrying.js" %}

{% include "keys.js" %}

show({}).then(watch);
